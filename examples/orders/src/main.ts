import { AnnotationContext, HaricotError } from 'haricot';
import { App } from './app';

const context = new AnnotationContext();
context.register(App);
// Before the refresh, so that a signal during start-up closes the database too.
context.registerShutdownHook();

context.refreshAsync().catch((error: unknown) => {
  console.error(error instanceof HaricotError ? error.message : error);
  // No process.exit(): the rollback has released everything that keeps the process alive.
  process.exitCode = 1;
});
