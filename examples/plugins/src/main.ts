import { join } from 'node:path';
import { AnnotationContext, ComponentScan, Configuration, Import } from 'haricot';
import { Greeter, Visitor } from './api';

// "greeters" is looked for in every root of the classpath: in src/, and in each zip in plugins/.
@Configuration
@ComponentScan('greeters')
@Import(Visitor)
class Host {}

const context = new AnnotationContext(Host, { classpath: [__dirname, join(__dirname, '../plugins/*')] });
for (const greeter of context.getBeansOfType(Greeter).values()) {
  console.log(`${greeter.constructor.name}: ${greeter.greet()}`);
}
void context.close();
