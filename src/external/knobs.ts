export const K: Record<string, number> = JSON.parse((globalThis as any).process?.env.K ?? '{}');
