import { AnnotationContext } from 'haricot';
import { Config } from './config';
import { Reception } from './reception';

const context = new AnnotationContext(Config);
context.getBean(Reception).welcomeEveryone();
void context.close();
