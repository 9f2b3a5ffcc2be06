export { fromMcpClient, type McpClientOptions } from './from-client.ts';
export { type McpHandler, type McpHandlerOptions, type McpRun, toMcpHandler } from './to-handler.ts';
export type { McpClient, McpContent, McpResult, McpTool } from './types.ts';
