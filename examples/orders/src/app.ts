import {
  Bean,
  ComponentScan,
  Configuration,
  EnableTypeInjection,
  ResourceBundleMessageSource,
} from 'haricot';
import { pino, type Logger } from 'pino';

/** The root of the application: every decorated class under this folder is wired. */
@Configuration
@ComponentScan
@EnableTypeInjection
export class App {
  @Bean
  log(): Logger {
    return pino();
  }

  @Bean
  messageSource(): ResourceBundleMessageSource {
    return new ResourceBundleMessageSource('i18n/messages');
  }
}
