import { testWiring } from './support/compare-wiring';
import { testSeeds } from './support/compare-with-checker';

testSeeds(100, 60);
testWiring(100, 12);
