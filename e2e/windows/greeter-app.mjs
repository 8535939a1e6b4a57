import { tsconfig } from '../support/tsconfig.mjs';

/** The files of an app whose Greeter needs a Clock from another folder. Its main.js prints the greeting. */
export function greeterApp(type, outDir = 'dist') {
  return {
    'package.json': { type },
    'tsconfig.json': { ...tsconfig('legacy', { outDir }), exclude: [] },
    'src/config.ts': `import { ComponentScan, Configuration } from 'haricot';
@Configuration @ComponentScan export class Config {}`,
    'src/Time/Clock.ts': `import { Component } from 'haricot';
@Component export class Clock { time = 'noon' }`,
    'src/greeter.ts': `import { Service } from 'haricot';
import { Clock } from './Time/Clock.js';
@Service export class Greeter {
  constructor(readonly clock: Clock) {}
}`,
    'src/migrate.ts': `export {};
throw new Error('A file with no decorators was run.');`,
    'src/main.ts': `import { AnnotationContext } from 'haricot';
import { Config } from './config.js';
import { Greeter } from './greeter.js';
const context = ${type === 'module' ? 'await AnnotationContext.create' : 'new AnnotationContext'}(Config);
console.log('Hello at', context.getBean(Greeter).clock.time);`,
  };
}
