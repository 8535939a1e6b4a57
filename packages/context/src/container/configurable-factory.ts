import type { BeanDefinition } from '../definitions/bean-definition';
import type { BeanPostProcessor } from '../definitions/callbacks';
import type { CustomScope } from '../definitions/scopes';
import type { ConfigurableBeanFactory } from './bean-factory';
import { BeanQueries, CONTAINER } from './bean-queries';
import type { Container } from './container';

/** The public face of a container. */
export class ConfigurableFactory extends BeanQueries implements ConfigurableBeanFactory {
  constructor(readonly container: Container) {
    super();
    this[CONTAINER] = container;
  }

  registerBeanDefinition(name: string, definition: BeanDefinition): void {
    this.container.registry.registerBeanDefinition(name, definition);
  }

  removeBeanDefinition(name: string): void {
    this.container.registry.removeBeanDefinition(name);
  }

  getBeanDefinition(name: string): BeanDefinition {
    return this.container.registry.getBeanDefinition(name);
  }

  registerAlias(name: string, alias: string): void {
    this.container.registry.registerAlias(name, alias);
  }

  addBeanPostProcessor(processor: BeanPostProcessor): void {
    this.container.engine.addProcessor(processor);
  }

  registerScope(name: string, scope: CustomScope): void {
    this.container.registerScope(name, scope);
  }
}
