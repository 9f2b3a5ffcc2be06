/** The type of a value that passed the schema `S`: Standard Schema, TypeBox, or JSON Schema written as a literal. */
export type Infer<S> = S extends { readonly '~standard': { readonly types?: infer Types } }
  ? NonNullable<Types> extends { readonly output: infer Output }
    ? Output
    : unknown
  : S extends { static: infer Static; params: unknown[] } // TypeBox 0.34
    ? Static
    : S extends { '~unsafe': infer Declared } // TypeBox 1, which is otherwise read as the JSON Schema that it is
      ? Declared
      : S extends { nullable: true }
        ? FromKeywords<S> | null
        : FromKeywords<S>;

type FromKeywords<S> = S extends { const: infer Value }
  ? Value
  : S extends { enum: readonly (infer Value)[] }
    ? Value
    : S extends { type: infer Type }
      ? FromType<S, Type extends readonly (infer Name)[] ? Name : Type>
      : S extends { anyOf: readonly (infer Branch)[] } | { oneOf: readonly (infer Branch)[] }
        ? Infer<Branch>
        : S extends { allOf: infer Parts }
          ? FromAll<Parts>
          : unknown;

interface Scalars {
  string: string;
  number: number;
  integer: number;
  boolean: boolean;
  null: null;
}

type FromType<S, Name> = Name extends keyof Scalars
  ? Scalars[Name]
  : Name extends 'array'
    ? FromArray<S>
    : Name extends 'object'
      ? FromObject<S>
      : unknown;

type FromAll<Parts> = Parts extends readonly [infer First, ...infer Rest] ? Infer<First> & FromAll<Rest> : unknown;

type FromArray<S> = S extends { prefixItems: unknown }
  ? unknown[]
  : S extends { items: infer Items }
    ? Items extends readonly unknown[]
      ? S extends { '~kind': 'Tuple' }
        ? { -readonly [Index in keyof Items]: Infer<Items[Index]> }
        : unknown[]
      : Infer<Items>[]
    : unknown[];

type FromObject<S> = S extends { properties: infer Properties }
  ? Flatten<
      { -readonly [Key in keyof Properties & RequiredKeys<S>]: Infer<Properties[Key]> } & {
        -readonly [Key in Exclude<keyof Properties, RequiredKeys<S>>]?: Infer<Properties[Key]>;
      }
    >
  : S extends { '~kind': 'Record'; patternProperties: Record<string, infer Value> }
    ? Record<string, Infer<Value>>
    : Record<string, S extends { additionalProperties: infer Value } ? Infer<Value> : unknown>;

// A `required` that has widened to `string[]` says nothing of any one key.
type RequiredKeys<S> = S extends { required: readonly (infer Key)[] } ? (string extends Key ? never : Key) : never;

type Flatten<T> = { [Key in keyof T]: T[Key] } & {};
