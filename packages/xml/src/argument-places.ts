import {
  composite,
  isSpecificClass,
  LEFT_OUT,
  methodsOf,
  type BeanSummary,
  type BeanToComplete,
} from '@haricot/context/internal';
import { HaricotError } from '@haricot/core-io';
import type { Warnings } from '@haricot/core-io/internal';
import type { AbstractClass, Injectable } from '@haricot/scan';
import { fitOf, type Fit } from './argument-fit';
import type { DeclaredParameter, GivenArgument } from './arguments';

interface RatedArgument extends GivenArgument {
  /** The bean that the argument refers to. */
  readonly target: BeanSummary | undefined;
  /** How well the argument suits each parameter. */
  readonly fits: readonly Fit[];
}

/** For each parameter, its argument. */
type Places = (RatedArgument | undefined)[];

/** Each round lets worse fits take the parameters that are still free. */
const ROUNDS: readonly (readonly Fit[])[] = [
  ['sure', 'free'],
  ['sure', 'free', 'unknown', 'alike'],
  ['sure', 'free', 'unknown', 'alike', 'doubtful'],
];

/** Gives each `<constructor-arg>` of one bean to the parameter of its type. The written order stands if it suits. */
export class ArgumentPlaces {
  private readonly args: readonly RatedArgument[];

  constructor(
    private readonly bean: BeanToComplete,
    args: readonly GivenArgument[],
    private readonly parameters: readonly DeclaredParameter[],
    private readonly warnings: Warnings,
  ) {
    this.args = args.map((arg) => {
      const target = arg.kind === 'bean' ? bean.beanFor(arg.key) : undefined;
      return { ...arg, target, fits: parameters.map(({ type }) => fitOf(arg, target, type, bean)) };
    });
  }

  /** The keys of the arguments, each at its parameter. */
  keys(): readonly Injectable[] | undefined {
    const keys = this.bean.definition.inject;
    // A post-processor has chosen the arguments.
    if (keys?.length !== this.args.length || this.args.some(({ key }, index) => key !== keys[index]))
      return keys;

    const places = this.choosePlaces();
    return Array.from(places, (arg, index): Injectable => {
      if (!arg) return LEFT_OUT as never;
      this.check(arg, index);
      if (arg.fits[index] === 'unknown' && arg.target && !arg.isPlaced)
        return this.withClassCheck(arg, index);
      return arg === this.args[index] ? arg.key : arg.keyFor(this.parameters[index]!.type);
    });
  }

  private choosePlaces(): Places {
    const written = [...this.args];
    if (!written.some((arg, index) => !arg.isPlaced && isMisplaced(arg, index))) return written;
    const byType = this.placesByType();
    const count = (places: Places, fit: Fit): number =>
      places.filter((arg, index) => arg?.fits[index] === fit).length;
    const isBetter =
      count(byType, 'sure') > count(written, 'sure') || count(byType, 'wrong') < count(written, 'wrong');
    return isBetter ? byType : written;
  }

  /** As in Spring, each parameter takes the first argument that suits it. If none is free, a placed one may move. */
  private placesByType(): Places {
    const places: Places = this.args.map((arg) => (arg.isPlaced ? arg : undefined));
    const unplaced = this.args.filter(({ isPlaced }) => !isPlaced);
    const fill = (index: number, fits: readonly Fit[], tried: Set<RatedArgument>): boolean => {
      const suitable = unplaced.filter((arg) => fits.includes(arg.fits[index]!));
      const canMove = (arg: RatedArgument): boolean => {
        const from = places.indexOf(arg);
        // An argument that surely belongs to a parameter is not moved for the sake of a guess.
        if (tried.has(arg) || (arg.fits[from] === 'sure' && fits !== ROUNDS[0])) return false;
        return fill(from, fits, tried.add(arg));
      };
      const found = suitable.find((arg) => !places.includes(arg)) ?? suitable.find(canMove);
      if (found) places[index] = found;
      return found !== undefined;
    };
    for (const fits of ROUNDS) {
      for (const index of this.parameters.keys()) {
        // Past the number of arguments, a parameter takes only what is plainly meant for it.
        const isWanted = index < this.args.length || unplaced.some((arg) => arg.fits[index] === 'sure');
        if (!places[index] && isWanted) fill(index, fits, new Set());
      }
    }
    for (const arg of unplaced) if (!places.includes(arg)) places[places.findIndex((taken) => !taken)] = arg;
    return places.slice(0, places.findLastIndex(Boolean) + 1);
  }

  private check({ target, fits, source }: RatedArgument, index: number): void {
    const fit = fits[index];
    if (!target || (fit !== 'wrong' && fit !== 'doubtful')) return;
    const wanted = this.parameters[index]!.type as AbstractClass;
    const where = this.bean.parameterName(index);
    const headline = `the argument ${target.label} is no ${wanted.name}`;
    const fix = `Refer to another bean or, if this one is meant, let its class extend or provide ${wanted.name}.`;
    const belongsElsewhere = fits.includes('sure') && this.bean.hasBeanOfClass(wanted);
    if (fit === 'wrong' || belongsElsewhere)
      this.bean.report(where, 'WRONG_TYPE', `${headline}      ${source}`, fix);
    else {
      const parameter = `${where} of ${this.bean.label}`;
      this.warnings.add('MISMATCHED_ARGUMENT', source, `${headline}, which ${parameter} declares`, fix);
    }
  }

  /**
   * Adds a check of the argument's class where needed: a factory's result shows its class too late for it to be moved.
   */
  private withClassCheck({ key, target, source }: RatedArgument, index: number): Injectable {
    const { type: wanted, wrapsKey } = this.parameters[index]!;
    const others = this.parameters
      .map(({ type }) => type)
      .filter((type) => type !== wanted && isSpecificClass(type));
    if (wrapsKey || others.length === 0 || !isSpecificClass(wanted)) return key;
    const methods = methodsOf(wanted);
    return composite([key], ([bean]) => {
      const other = (others as AbstractClass[]).find((type) => bean instanceof type);
      if (!other || bean instanceof wanted) return bean;
      if (methods.length > 0 && methods.every((name) => name in (bean as object))) return bean;
      throw new HaricotError(
        'WRONG_TYPE',
        `${source}: the argument ${target!.label} turned out to be a ${other.name}, and ` +
          `${this.bean.parameterName(index)} declares ${wanted.name}. Give each <constructor-arg> its index.`,
      );
    });
  }
}

function isMisplaced({ fits }: RatedArgument, index: number): boolean {
  const fit = fits[index];
  return fit === 'wrong' || fit === 'doubtful' || (fit === 'alike' && fits.includes('sure'));
}
