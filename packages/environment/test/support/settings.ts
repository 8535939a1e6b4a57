import { AnnotationContext, type ContextOptions } from 'haricot';
import { tempFolder } from '../../../../test-support/files';
import { collectWarnings } from '../../../context/test/support/helpers';

type Options = { properties?: Record<string, unknown>; profiles?: string[]; parent?: AnnotationContext };

const emptyFolder = tempFolder();

export function contextOf(options: Options = {}, files?: Record<string, string>) {
  return new AnnotationContext([], { classpath: [files ? tempFolder(files) : emptyFolder], ...options });
}

export function environmentOf(properties: Record<string, unknown> = {}, files?: Record<string, string>) {
  return contextOf({ properties }, files).getEnvironment();
}

/** Starts a context on these files, and collects its warnings. */
export function start(files: Record<string, string>, options: ContextOptions = {}, classes = []) {
  const { logger, warnings } = collectWarnings();
  const context = new AnnotationContext(classes, { classpath: [tempFolder(files)], logger, ...options });
  return { context, environment: context.getEnvironment(), warnings };
}

/** Tests use keys such as "host", which a machine's own variables would answer. */
export function hideMachineVariables() {
  const machineVariables = process.env;
  beforeEach(() => void (process.env = {}));
  afterEach(() => void (process.env = machineVariables));
}
