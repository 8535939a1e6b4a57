import { join } from 'node:path';
import { ArchiveResource, ClassPath, PathMatchingResourcePatternResolver } from 'haricot/core-io';
import { zipBytes } from '../../../../test-support/archives';
import { tempFolder } from '../../../../test-support/files';
import { failure, selfNamed } from '../support/helpers';

const PATHS = ['conf/a b.txt', 'conf/größe.txt', 'top.txt'];

function saved(bytes: Buffer): string {
  return join(tempFolder({ 'lib.zip': bytes }), 'lib.zip');
}

describe('limits', () => {
  const many = (count: number) =>
    saved(zipBytes(Array.from({ length: count }, (_, i) => ({ name: `${i}` }))));

  test('50,000 entries, unless raised', () => {
    const zip = many(50_001);
    expect(() => new ClassPath([zip])).toThrow(failure('LIMIT_EXCEEDED', zip, '50000', 'maxArchiveEntries'));
    const resolver = new PathMatchingResourcePatternResolver(
      new ClassPath([zip], { maxArchiveEntries: 50_001 }),
    );
    expect(resolver.getResources('5000?')).toHaveLength(1);
  });

  test('entries are counted, whatever the archive announces', () => {
    const bytes = zipBytes(selfNamed(PATHS));
    bytes.writeUInt16LE(1, bytes.length - 12);
    expect(() => new ClassPath([saved(bytes)], { maxArchiveEntries: 2 })).toThrow(failure('LIMIT_EXCEEDED'));
  });

  test('256 MiB an entry, and the rest of the archive stays readable', () => {
    const zip = saved(
      zipBytes([
        { name: 'big', content: 'x', size: 2 ** 28 + 1 },
        { name: 'small', content: 'ok' },
      ]),
    );
    const error = failure('LIMIT_EXCEEDED', zip, 'big', 'maxResourceBytes');
    expect(() => new ArchiveResource(zip, 'big').getInputStream()).toThrow(error);
    expect(new ArchiveResource(zip, 'small', { maxResourceBytes: 2 }).getContentAsString()).toBe('ok');
    expect(() => new ArchiveResource(zip, 'small', { maxResourceBytes: 1 }).getContentAsString()).toThrow(
      failure('LIMIT_EXCEEDED'),
    );
  });

  test.each([{ timeout: NaN }, { maxArchiveEntries: 0 }, { maxEntries: 5 }])(
    '%j is no valid limit',
    (limits) => {
      expect(() => new ClassPath([], limits as never)).toThrow(
        failure('INVALID_VALUE', ...Object.keys(limits)),
      );
    },
  );
});
