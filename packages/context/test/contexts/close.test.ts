import { createWriteStream, statSync } from 'node:fs';
import { join } from 'node:path';
import { AnnotationContext, Autowired, Bean, PreDestroy, provider, type Provider } from 'haricot';
import { tempFolder } from '../../../../test-support/files';
import { thrownBy, tick } from '../support/helpers';

let log: string[];
beforeEach(() => (log = []));

class Slow {
  @PreDestroy async end() {
    log.push(`${this.constructor.name} begins`);
    await tick();
    log.push(`${this.constructor.name} ends`);
  }
}

test('a file stream loses no byte, under await using', async () => {
  const file = join(tempFolder(), 'out.log');
  class Config {
    @Bean out() {
      return createWriteStream(file);
    }
  }
  {
    await using context = new AnnotationContext(Config);
    for (let line = 0; line < 20_000; line++)
      context.getBean<NodeJS.WritableStream>('out').write('x'.repeat(100));
  }
  expect(statSync(file).size).toBe(2_000_000);
});

test('after close, neither the context nor a provider gives a bean', async () => {
  class Holder {
    @Autowired(provider(Slow)) slow: Provider<Slow>;
  }
  const context = new AnnotationContext([Holder, Slow]);
  const { slow } = context.getBean(Holder);
  slow.get();
  context.getBean(Slow);
  await context.close();
  expect([() => context.getBean(Slow), () => slow.get()].map((ask) => thrownBy(ask).code)).toEqual([
    'ILLEGAL_STATE',
    'ILLEGAL_STATE',
  ]);
});
