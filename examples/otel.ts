// Traces a call that needs a repair and a retry, and prints its span.
import { trace } from '@opentelemetry/api';
import { BasicTracerProvider, InMemorySpanExporter, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-base';
import { createToolbox, defineTool } from 'toolward';
import { openai } from 'toolward/formats';
import { createOtelListener } from 'toolward/otel';
import { z } from 'zod';

// Put your own exporter here.
const exporter = new InMemorySpanExporter();
const provider = new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] });
trace.setGlobalTracerProvider(provider);

const forecast = defineTool({
  name: 'forecast',
  input: z.object({ city: z.string(), days: z.number() }),
  idempotent: true,
  retry: { initialDelayMs: 20 },
  execute({ city }, { attempt }) {
    if (attempt === 1) throw Object.assign(new Error('Simulated outage'), { status: 503 });
    return `Sunny in ${city}`;
  },
});
const toolbox = createToolbox({ tools: [forecast], format: openai });
toolbox.subscribe(createOtelListener({ recordArguments: true }));

// A mock of a model's reply.
await toolbox.run({
  role: 'assistant',
  tool_calls: [
    { id: 'call_1', type: 'function', function: { name: 'forecast', arguments: '{"city":"Oslo","days":"3"}' } },
  ],
});

await provider.forceFlush();
for (const { name, attributes, events } of exporter.getFinishedSpans()) {
  console.log(name, JSON.stringify(attributes, null, 2));
  for (const event of events) console.log(event.name, JSON.stringify(event.attributes));
}
