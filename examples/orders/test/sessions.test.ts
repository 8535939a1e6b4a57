import assert from 'node:assert/strict';
import { it } from 'node:test';
import { AnnotationContext, Bean, Configuration, EnableTypeInjection, PreDestroy, Scope } from 'haricot';
import { pino, type Logger } from 'pino';
import { SessionScope } from '../src/session/session-scope';
import { SessionSettings } from '../src/session/session-settings';
import { SessionStore } from '../src/session/session-store';

@Configuration
@EnableTypeInjection
class Quiet {
  @Bean
  log(): Logger {
    return pino({ enabled: false });
  }
}

@Scope('session')
class Draft {
  isDiscarded = false;

  @PreDestroy
  discard(): void {
    this.isDiscarded = true;
  }
}

it("destroys a session's beans when it is idle, and the rest on close", async (t) => {
  t.mock.timers.enable({ apis: ['setInterval', 'Date'] });
  const context = new AnnotationContext({
    properties: { sessions: { limit: 10, idleMinutes: 30, secureCookie: false } },
  });
  context.register(Quiet, SessionScope, SessionSettings, SessionStore, Draft);
  context.refresh();
  const newDraft = () =>
    context.getBean(SessionScope).run(
      () => context.getBean(SessionStore).open(),
      () => context.getBean(Draft),
    );

  const old = newDraft();
  t.mock.timers.tick(20 * 60_000);
  const recent = newDraft();
  t.mock.timers.tick(20 * 60_000);
  assert.deepEqual([old.isDiscarded, recent.isDiscarded], [true, false]);

  await context.close();
  assert.equal(recent.isDiscarded, true);
});
