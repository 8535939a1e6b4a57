import { execFileSync } from 'node:child_process';
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { tempFolder } from '../../../../test-support/files';

const HARICOT = "'haricot'";

test.each(['cjs', 'mjs'])(
  "a dropped class and a closed context are collected, and a module's classes stay: %s",
  (extension) => {
    const folder = tempFolder();
    const load = (name: string, from: string) =>
      extension === 'cjs' ? `const ${name} = require(${from});` : `import ${name} from ${from};`;
    mkdirSync(join(folder, 'node_modules'));
    symlinkSync(join(__dirname, '../../../..'), join(folder, 'node_modules/haricot'), 'junction');
    writeFileSync(join(folder, 'package.json'), '{}');
    writeFileSync(
      join(folder, `parts.${extension}`),
      `// Nothing but Haricot holds these two.
    ${load('h', HARICOT)}
    const { Component } = h;
    class Hidden {}
    Component(Hidden);
    const make = () => h.Component(class Made {});
    make();`,
    );
    writeFileSync(
      join(folder, `main.${extension}`),
      `${load('h', HARICOT)} ${load('timers', "'node:timers/promises'")}
    ${extension === 'cjs' ? "require('./parts.cjs')" : "import './parts.mjs'"};
    async function round(scans) {
      class Dropped {}
      const { Component } = h;
      Component(Dropped);
      const context = new h.AnnotationContext();
      if (scans) context.scan('.');
      else context.register(Dropped);
      await context.refreshAsync();
      const names = context.getBeanDefinitionNames();
      await context.close();
      return { names, references: [new WeakRef(Dropped), new WeakRef(context)] };
    }
    setTimeout(async () => {
      for (const scans of [false, true]) {
        const { names, references } = await round(scans);
        for (let i = 0; i < 5; i++) await timers.setTimeout(5).then(() => gc());
        console.log(names.sort().join(), references.filter((each) => each.deref()).length);
      }
    });`,
    );
    const output = execFileSync(process.execPath, ['--expose-gc', `main.${extension}`], {
      cwd: folder,
      encoding: 'utf8',
    });
    expect(output).toBe('dropped 0\ndropped,hidden,made 0\n');
  },
);
