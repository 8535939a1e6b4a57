import { Component, PostConstruct, PreDestroy } from 'haricot';
import { Audience } from './audience/audience';
import type { Greeter } from './greeting/greeter';
import type { Clock } from './time/clock';

@Component
export class Reception {
  constructor(
    private readonly audience: Audience,
    private readonly greeters: Greeter[],
    private readonly clock: Clock,
  ) {}

  @PostConstruct
  open(): void {
    console.log(
      `Reception opens at ${this.clock.now().toLocaleTimeString()} with ${this.greeters.length} greeters.`,
    );
  }

  welcomeEveryone(): void {
    for (const name of this.audience.names) {
      for (const greeter of this.greeters) console.log(greeter.greet(name));
    }
  }

  @PreDestroy
  shut(): void {
    console.log('Reception closes.');
  }
}
