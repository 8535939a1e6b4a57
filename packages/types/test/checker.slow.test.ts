import { testSeeds } from './support/compare-with-checker';

testSeeds(100, 60);
