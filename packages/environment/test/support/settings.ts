import { AnnotationContext } from 'haricot';
import { tempFolder } from '../../../../test-support/files';

type Options = { properties?: Record<string, unknown>; profiles?: string[]; parent?: AnnotationContext };

const emptyFolder = tempFolder();

export function contextOf(options: Options = {}, files?: Record<string, string>) {
  return new AnnotationContext([], { classpath: [files ? tempFolder(files) : emptyFolder], ...options });
}

export function environmentOf(properties: Record<string, unknown> = {}, files?: Record<string, string>) {
  return contextOf({ properties }, files).getEnvironment();
}

/** Tests use keys such as "host", which a machine's own variables would answer. */
export function hideMachineVariables() {
  const machineVariables = process.env;
  beforeEach(() => void (process.env = {}));
  afterEach(() => void (process.env = machineVariables));
}
