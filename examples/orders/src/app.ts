import { Bean, ComponentScan, Configuration, ResourceBundleMessageSource } from 'haricot';
import { pino, type Logger } from 'pino';
import { LOG } from './log';

/** The root of the application: every decorated class under this folder is wired. */
@Configuration
@ComponentScan
export class App {
  @Bean({ type: LOG })
  log(): Logger {
    return pino();
  }

  @Bean
  messageSource(): ResourceBundleMessageSource {
    return new ResourceBundleMessageSource('i18n/messages');
  }
}
