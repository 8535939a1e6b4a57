import { AnnotationContext, Autowired, Component, Lazy } from 'haricot';
class Clock {}
abstract class Page {}

test('inspect gives the plan as plain JSON, and builds nothing', async () => {
  @Component
  class Subject {
    @Autowired @Lazy clock: Clock;
    constructor(_page: Page) {
      throw new Error('built');
    }
  }
  const inspection = AnnotationContext.inspect([Subject, Clock]);
  expect(inspection.problems).toMatchObject([{ code: 'NO_SUCH_BEAN', bean: 'subject' }]);
  expect(inspection.beans[0]).toMatchObject({
    name: 'subject',
    file: __filename,
    dependencies: [
      { where: 'constructor parameter 1', kind: 'broken', target: 'Page' },
      { where: 'field clock', kind: 'lazy', target: 'clock' },
    ],
  });
  expect(await AnnotationContext.inspectAsync([Subject, Clock])).toStrictEqual(
    JSON.parse(JSON.stringify(inspection)),
  );
});
