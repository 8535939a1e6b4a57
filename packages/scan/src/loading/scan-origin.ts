import { join } from 'node:path';
import { CallSite } from '../annotations/call-site';
import type { Origin } from './module-loader';

const CALLER_DEPTH = 30;

/** Captures who called a public method, for {@link originOf}. */
export function captureCaller(
  method: ConstructorParameters<typeof CallSite>[0],
  depth = CALLER_DEPTH,
): CallSite {
  return new CallSite(method, depth);
}

/** A scan starts from the class that declares it, or else from the code that called for it. */
export function originOf(caller: CallSite, declaration?: CallSite): Origin {
  const callers = caller.files;
  // Code with no file, as under `node --eval`, stands in the working directory.
  const file = declaration?.file ?? callers[0] ?? join(process.cwd(), '[eval].js');
  return { file, isModule: (declaration ?? caller).isModule, callers };
}
