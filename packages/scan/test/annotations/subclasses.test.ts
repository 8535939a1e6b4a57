import { runInNewContext } from 'node:vm';
import { ScriptTarget, transpile } from 'typescript';
import { createAnnotation, findAnnotation } from 'haricot/scan';

const Mark = createAnnotation('Mark');
const Other = createAnnotation('Other');

describe.each([true, false])('with experimentalDecorators: %s', (experimentalDecorators) => {
  const isMarked = (source: string) => {
    const code = transpile(source, { target: ScriptTarget.ES2022, experimentalDecorators });
    const type = runInNewContext(code, { Mark, Other, Symbol }, __filename);
    return findAnnotation(type, Mark) !== undefined;
  };

  test.each([
    'class Fake extends Mailer {}; Fake',
    'class Fake extends Alias {}; Fake',
    'class Fake extends shop.default {}; Fake',
    'class t extends e {}; t',
    'const Fake = class extends Alias {}; Fake',
    '@Other class Fake extends Alias {}; Fake',
    '(() => { class Mailer extends Alias {}; return Mailer; })()',
    'const keep = (type, value) => Object.defineProperty(type, "name", { value }); (class extends Alias { static { keep(this, "Mailer"); } })',
  ])('a subclass inherits no annotation: %s', (subclass) => {
    const base = '@Mark class Mailer {}; const Alias = Mailer, e = Mailer, shop = { default: Mailer };';
    expect(isMarked(base + subclass)).toBe(false);
  });

  test.each([
    ['@Wrap @Mark', 'class extends type {}'],
    ['@Wrap @Wrap @Mark', 'class extends type {}'],
    ['@Wrap @Mark', "Object.defineProperty(class Traced extends type {}, 'name', { value: type.name })"],
    ['@Other @Wrap @Mark', 'class Traced extends type {}'],
    ...(experimentalDecorators ? [] : [['@Wrap @Wrap @Mark', 'class Traced extends type {}']]),
  ])('a replacement keeps them: %s with %s', (decorators, replacement) => {
    expect(isMarked(`const Wrap = (type) => ${replacement}; ${decorators} class Mailer {}; Mailer`)).toBe(
      true,
    );
  });
});
