import { all, Autowired, PostConstruct, PreDestroy, Service } from 'haricot';
import { Audience } from './audience/audience';
import { Greeter } from './greeting/greeter';
import { CLOCK, type Clock } from './time/clock';

@Service
export class Reception {
  constructor(
    private readonly audience: Audience,
    @Autowired(all(Greeter)) private readonly greeters: Greeter[],
    @Autowired(CLOCK) private readonly clock: Clock,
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
