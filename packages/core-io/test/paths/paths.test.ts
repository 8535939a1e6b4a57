import { cleanPath, DefaultResourceLoader } from 'haricot/core-io';
import { springCases } from '../support/helpers';

test.each(springCases<{ cleanPath: { path: string; result: string }[] }>('clean-path.json').cleanPath)(
  'cleanPath($path) is $result, as in Spring',
  ({ path, result }) => {
    expect(cleanPath(path)).toBe(result);
  },
);

describe('createRelative', () => {
  const { applyRelativePath } = springCases<{
    applyRelativePath: { path: string; relative: string; result: string }[];
  }>('clean-path.json');
  const loader = new DefaultResourceLoader();

  test.each(applyRelativePath)(
    'leads from $path by $relative where Spring does',
    ({ path, relative, result }) => {
      // A resource cleans its path first, in Spring too, which makes a folder of what a backslash ends.
      const folder = path.slice(0, path.lastIndexOf('\\') + 1);
      expect(loader.getResource(path).createRelative(relative).getDescription()).toBe(
        loader.getResource(folder + result).getDescription(),
      );
    },
  );
});
