import { ConfigurationProperties } from 'haricot';
import { z } from 'zod';

const schema = z.object({
  limit: z.int().positive(),
  idleMinutes: z.number().positive(),
  secureCookie: z.boolean(),
});

@ConfigurationProperties('sessions', { schema })
export class SessionSettings {
  readonly limit!: number;
  readonly idleMinutes!: number;
  readonly secureCookie!: boolean;
}
