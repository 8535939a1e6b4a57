import { ConfigurationProperties } from 'haricot';
import { z } from 'zod';

@ConfigurationProperties('database', { schema: z.object({ location: z.string().min(1) }) })
export class DatabaseSettings {
  /** A folder, or `memory://`. */
  readonly location!: string;
}
