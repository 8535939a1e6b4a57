import { tempFolder } from '../../../../test-support/files';
import { runScript } from '../../../../test-support/processes';

function lines(count: number, line: (name: string) => string): string {
  return Array.from({ length: count }, (_, index) => line(index.toString(36))).join('\n');
}

/** Reads whichever file is there in a heap of 512 MB, and gives "loaded" or the error's code. */
async function outcome(name: string, content: string): Promise<string[]> {
  const folder = tempFolder({ [name]: content, 'a.js': 'exports.A = class A {};' });
  const script = `
    const options = { classpath: [${JSON.stringify(folder)}] };
    try {
      const context = new h.ClassPathXmlApplicationContext('classpath*:*.xml', options);
      new h.ResourceBundleMessageSource('messages', context).getMessage('a', [], { defaultMessage: '' });
      console.log('loaded');
    } catch (error) {
      console.log(error.code);
    }`;
  const { code, lines: printed } = await runScript(script, ['--max-old-space-size=512']);
  expect(code).toBe(0);
  return printed;
}

test.each<[string, string, () => string]>([
  ['a list in brackets', 'application.yaml', () => `a: [${'1,'.repeat(1_000_000)}1]`],
  ['many keys', 'application.yaml', () => lines(1_500_000, (name) => `k${name}: v`)],
  ['millions of faults', 'application.yaml', () => `a: [${','.repeat(3_000_000)}]`],
  ['a block of text', 'application.yaml', () => `a: |\n${' x\n'.repeat(5_000_000)}`],
  ['a text in double quotes', 'application.yaml', () => `a: "${'x'.repeat(16_000_000)}"`],
  ['a list', 'application.json', () => `{"a":[${'1,'.repeat(8_000_000)}1]}`],
  ['many keys', 'application.properties', () => lines(3_000_000, (name) => name)],
  ['many keys', 'messages.properties', () => lines(3_000_000, (name) => name)],
  ['many keys', 'application.env', () => lines(2_500_000, (name) => `${name}=`)],
  ['many beans', 'beans.xml', () => `<beans>${lines(600_000, () => '<bean class="./a.js#A"/>')}</beans>`],
])('%s in %s loads or is refused, and never aborts the process', async (_, name, content) => {
  expect(await outcome(name, content())).toEqual([expect.stringMatching(/^(loaded|LIMIT_EXCEEDED)$/)]);
});

test.each<[string, () => string]>([
  ['application.yaml', () => lines(200_000, (name) => `k${name}: v`)],
  ['application.json', () => `{"a":[${'1,'.repeat(1_000_000)}1]}`],
  ['application.properties', () => lines(1_000_000, (name) => `${name}=v`)],
  ['application.env', () => lines(1_000_000, (name) => `${name}=v`)],
])('a large %s that fits is loaded', async (name, content) => {
  expect(await outcome(name, content())).toEqual(['loaded']);
});
