// The entry of the process that loads the app. It answers one question and exits.
import { fileURLToPath } from 'node:url';
import { hintOnRawDecorators, isTypeScript } from '@haricot/scan/internal';
import { AbstractApplicationContext, AnnotationContext, ClassPath, HaricotError } from 'haricot';
import { Failure, messageOf, wrongUsage } from '../support/failure';
import { displayPath, isInside } from '../support/paths';
import { assertSameCopy, loadConfiguration } from './configuration';
import { findModules } from './find-modules';
import { findResources } from './find-resources';
import { chooseLoader, enableLoader, suitsTsx } from './load';
import type { Answers, Loader, Question, Reply } from './protocol';

// The app must see neither our argument nor a channel, which it would take for a process manager's.
const question = JSON.parse(process.argv.pop()!) as Question;
const send = process.send!.bind(process);
const exit = process.exit.bind(process);
process.send = undefined;
let loader: Loader | undefined;

async function answer({
  topic,
  file,
  exportName,
  options,
  pattern,
}: Question): Promise<Answers[keyof Answers]> {
  const classpath = options.classpath && classPathOf(options.classpath);
  if (file === undefined) return findResources(classpath ?? new ClassPath(['.']), pattern!);

  assertSameCopy(file);
  if (isTypeScript(file)) loader = question.loader ?? chooseLoader(file);
  if (loader) await enableLoader(loader, file);
  const config = await loadConfiguration(file, exportName);
  const settings = { ...options, classpath };
  if (topic === 'inspection') {
    const { unabridged } = await AnnotationContext.inspectAsync(config, settings);
    return { inspection: unabridged!, loader };
  }
  const context = new AnnotationContext(settings);
  context.register(config);
  if (topic === 'resources') return findResources(context.getClassPath(), pattern!);
  return findModules(config, file, { ...options, classpath: context.getClassPath() });
}

function classPathOf(entries: string[]): ClassPath {
  try {
    return new ClassPath(entries);
  } catch (error) {
    throw wrongUsage(messageOf(error));
  }
}

function reply(message: Reply<unknown>): void {
  if ('message' in message && loader === 'ts-node')
    message = { ...message, suitsTsx: suitsTsx(question.file!, message.message) };
  // What the app has printed may still be on its way through a pipe.
  send(message, () => process.stdout.write('', () => process.stderr.write('', () => exit(0))));
}

function fail(error: unknown): void {
  if (error instanceof Failure)
    return reply({ message: error.message, exitCode: error.exitCode, code: error.code });
  const isOurs = error instanceof HaricotError;
  const lead = isOurs ? '' : `Cannot load ${displayPath(question.file ?? '.')}: `;
  const place = userLineOf(isOurs ? error.cause : error);
  const hint = question.file && hintOnRawDecorators(question.file, error);
  const message =
    lead +
    messageOf(error).replace(/\nRequire stack:\n- (.*)[^]*/, '\nrequired by $1') +
    (place ? `\nthrown at ${place}` : '') +
    (hint ? `\n${hint}` : '');
  reply({ message, exitCode: 1, code: isOurs ? error.code : 'SCAN_FAILED' });
}

/** The one line of a stack trace that the user needs: the first in their own code. */
function userLineOf(error: unknown): string | undefined {
  const stack = String((error as Error | undefined)?.stack);
  // A syntax error has its place in the first line.
  const places = stack.matchAll(
    /^(?: +at (?:.*? \(|async )?)?((?:file:|\/|[A-Za-z]:\\|\\\\).*?):(\d+)(?::\d+\)?)?$/gm,
  );
  for (const [, location = '', line] of places) {
    const file = location.startsWith('file:') ? fileURLToPath(location) : location;
    if (!file.includes('node_modules') && !isInside(__dirname, file)) return `${displayPath(file)}:${line}`;
  }
  return undefined;
}

/** Pointed at an app's entry file, we would otherwise start that app for real. */
function refuseToStart(): never {
  const failure = new Failure(
    `${userLineOf(new Error()) ?? 'The app'} starts a context while it is being loaded, which would build its beans.\n` +
      'Name the file of the configuration class, and start the app from another file.',
    1,
    'ILLEGAL_STATE',
  );
  fail(failure);
  throw failure;
}

AbstractApplicationContext.beforeRefresh = refuseToStart;
process.on('uncaughtException', fail);
answer(question).then((result) => reply({ answer: result }), fail);
