import { Bean, ComponentScan, Configuration, EnableTypeInjection, Value } from 'haricot';
import { Audience } from './audience/audience';

@Configuration
@ComponentScan
@EnableTypeInjection
export class Config {
  /** Audience has no decorator, as a class from another library would not. Try GUESTS=Linus npm start. */
  @Bean
  audience(@Value('${guests:Ada,Grace}') guests: string[]): Audience {
    return new Audience(guests);
  }
}
