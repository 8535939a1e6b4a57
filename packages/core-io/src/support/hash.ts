/** 128 bits of SHA-256, in hex. Stamps store it, so it cannot change. */
export function hashOf(content: string | Uint8Array): string {
  const { createHash } = require('node:crypto') as typeof import('node:crypto');
  return createHash('sha256').update(content).digest('hex').slice(0, 32);
}
