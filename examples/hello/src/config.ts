import { Bean, ComponentScan, Configuration, Value } from 'haricot';
import { Audience } from './audience/audience';

@Configuration
@ComponentScan
export class Config {
  /** Audience has no decorator, as a class from another library would not. Try GUESTS=Linus npm start. */
  @Bean
  audience(@Value('${guests:Ada,Grace}', [String]) guests: string[]): Audience {
    return new Audience(guests);
  }
}
