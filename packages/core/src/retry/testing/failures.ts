export const failure = (message: string, fields = {}) => Object.assign(new Error(message), fields);
export const http = (status: number, headers = {}) => failure('The server said no', { status, headers });
export const hang = () => new Promise<never>(() => {});
export const throwing = (error: unknown) => () => Promise.reject(error);
