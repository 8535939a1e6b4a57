import type { DefinitionReader } from '@haricot/context/internal';
import { XmlReader } from './xml-reader';

/** Reads Spring's XML bean files. */
export const readDefinitions: DefinitionReader = (locations, target) => new XmlReader(target).read(locations);
