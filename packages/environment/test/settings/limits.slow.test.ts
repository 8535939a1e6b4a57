import { AnnotationContext } from 'haricot';
import { thrownBy } from '../../../../test-support/errors';
import { tempFolder } from '../../../../test-support/files';

type Files = Record<string, string | Uint8Array>;

function load(files: Files, classes: (new () => object)[] = [], profiles: string[] = []) {
  return new AnnotationContext(classes, { classpath: [tempFolder(files)], profiles }).getEnvironment();
}

/** The file's own keys and values, with placeholders as written. */
function read(extension: string, content: string | Uint8Array): Map<string, unknown> {
  const sources = [...load({ [`application.${extension}`]: content }).getPropertySources()];
  const own = sources.filter(({ name }) => name.endsWith(`application.${extension}`)).reverse();
  return new Map(
    own.flatMap((source) => [...source.getPropertyNames!()].map((key) => [key, source.getProperty(key)])),
  );
}

describe('limits', () => {
  const nested = (depth: number) => '{"a":'.repeat(depth) + '1' + '}'.repeat(depth);

  test.each(['json', 'yaml'])('%s may nest 100 levels', (extension) => {
    expect(read(extension, nested(100)).size).toBe(1);
    expect(thrownBy(() => read(extension, nested(101))).code).toBe('LIMIT_EXCEEDED');
    expect(thrownBy(() => read(extension, nested(200_000))).code).toBe('LIMIT_EXCEEDED');
  });

  test('a file may hold 16 MiB', () => {
    expect(read('properties', '#'.repeat(16 * 1024 * 1024)).size).toBe(0);
    expect(thrownBy(() => read('properties', '#'.repeat(16 * 1024 * 1024 + 1))).code).toBe('LIMIT_EXCEEDED');
  });

  test('runaway aliases are stopped', () => {
    const lines = Array.from({ length: 40 }, (_, i) => `a${i + 1}: &a${i + 1} [*a${i}, *a${i}]`);
    expect(thrownBy(() => read('yaml', ['a0: &a0 x', ...lines].join('\n'))).code).toBe('LIMIT_EXCEEDED');
  });
});
