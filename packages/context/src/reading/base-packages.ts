import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { HaricotError } from '@haricot/core-io';
import type { AbstractClass } from '@haricot/scan';
import { displayPath, siteOf } from '@haricot/scan/internal';
import type { ComponentScanOptions } from '../decorators/configuration';
import type { ContextSetup } from '../definitions/context-setup';

/** The base packages of a scan that `file` asks for, with their placeholders resolved. */
export function resolveBasePackages(
  { basePackages }: ComponentScanOptions,
  { environment }: ContextSetup,
  file: string,
  type: AbstractClass | undefined,
): string[] {
  return [basePackages ?? []].flat().map((text) => {
    if (!text.includes('${') || existsSync(resolve(dirname(file), text))) return text;
    try {
      return environment.resolveRequiredPlaceholders(text).trim();
    } catch (cause) {
      if (!(cause instanceof HaricotError)) throw cause;
      const place = type ? `${type.name} (${String(siteOf(type))})` : displayPath(file);
      throw new HaricotError(cause.code, `The base package "${text}" of ${place}: ${cause.message}`, {
        cause,
      });
    }
  });
}
