import {
  ApplicationEventPublisher,
  Autowired,
  Bean,
  Component,
  Configuration,
  DependsOn,
  FactoryBean,
  Lazy,
  lazy,
  provider,
  Scope,
  type Class,
  type Injectable,
} from 'haricot';
import {
  declaredScopeOf,
  dependsOnOf,
  factoryProcessorParametersOf,
  isField,
  isParameter,
  makesMany,
  nameOf,
  takesPublisher,
  type App,
  type BeanSpec,
  type Need,
} from './app';
import { decorate, type Behaviour, type Classes } from './bean-class';

/** Gives an app classes whose injection points all have a key. */
export function keyedClasses(app: App, behaviour: Behaviour): Classes {
  const { bases } = behaviour;
  const beans = app.beans.map((spec, index) => {
    const type = Object.defineProperty(bases[index]!, 'name', { value: `Bean${index}` });
    class Result extends type {}
    spec.needs.forEach((need, place) => {
      if (spec.madeBy === 'definition' || (need.by !== 'lazy' && !isField(need))) return;
      decorate(Autowired(keyOf(need, bases)), need.by === 'subclassField' ? Result : type, `need${place}`);
    });
    return { type, result: Result, component: componentOf(spec, index, behaviour) };
  });
  class FactoryProcessor {
    constructor(...args: unknown[]) {
      behaviour.keep(args);
    }
    postProcessBeanFactory(factory: unknown) {
      return behaviour.postProcess(factory);
    }
  }
  const inject = factoryProcessorParametersOf(app).map((need) => keyOf(need, bases));
  decorate(Component({ inject }), FactoryProcessor);
  return { beans, factoryProcessor: app.factoryProcessor && FactoryProcessor };
}

export function injectListOf(spec: BeanSpec, types: Class[]): Injectable[] {
  const keys = spec.needs.filter(isParameter).map((need) => keyOf(need, types));
  return takesPublisher(spec) ? [...keys, ApplicationEventPublisher] : keys;
}

function keyOf({ target, by }: Need, types: Class[]): Injectable {
  const type = types[target]!;
  return by === 'provider' ? provider(type) : by === 'lazy' ? lazy(type) : type;
}

function componentOf(spec: BeanSpec, index: number, { bases, make }: Behaviour): Class | undefined {
  const type = bases[index]!;
  const name = nameOf(index);
  const inject = injectListOf(spec, bases);
  const dependsOn = dependsOnOf(spec);
  const decorators = [
    Scope(declaredScopeOf(spec)),
    Lazy(spec.isLazy),
    ...(dependsOn.length > 0 ? [DependsOn(...dependsOn)] : []),
  ];
  if (spec.madeBy === 'constructor') {
    for (const each of [Component({ name, inject }), ...decorators]) decorate(each, type);
    return type;
  }
  if (spec.madeBy === 'factoryBean') {
    class Maker extends FactoryBean {
      static override objectType = type;
      private readonly args: unknown[];
      constructor(...args: unknown[]) {
        super();
        this.args = args;
      }
      getObject() {
        return make(index, this.args);
      }
      override isSingleton() {
        return !makesMany(spec);
      }
    }
    for (const each of [Component({ name, inject }), ...decorators]) decorate(each, Maker);
    return Maker;
  }
  if (spec.madeBy !== 'beanMethod') return undefined;
  class Config {
    make(...args: unknown[]) {
      return make(index, args);
    }
  }
  Object.defineProperty(Config, 'name', { value: `Config${index}` });
  for (const each of [Bean({ name, type, inject }), ...decorators]) decorate(each, Config, 'make');
  decorate(Configuration, Config);
  return Config;
}
