import { testSeeds } from './support/compare-with-checker';

testSeeds(1, 12);
