import { ConfigurationProperties } from 'haricot';
import { z } from 'zod';

const schema = z.object({
  host: z.string().min(1),
  port: z.int().min(0).max(65_535),
  webRoot: z.string().min(1),
});

@ConfigurationProperties('server', { schema })
export class ServerSettings {
  readonly host!: string;
  /** 0 lets the system pick one. */
  readonly port!: number;
  readonly webRoot!: string;
}
