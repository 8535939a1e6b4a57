import { testWiring } from './support/compare-wiring';
import { testSeeds } from './support/compare-with-checker';

testSeeds(1, 12);
testWiring(1, 4);
