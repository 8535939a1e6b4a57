import { EventEmitter } from 'node:events';
import { ClassPathXmlApplicationContext } from 'haricot';
import { Till } from './shop/till';

const context = new ClassPathXmlApplicationContext('beans.xml');
context.getBean('sales', EventEmitter).on('sale', (item: string, price: number) => {
  console.log(`Sold ${item} for ${price.toFixed(2)}`);
});
context.getBean(Till).sell('beans');
context.getBean(Till).sell('rice');
void context.close();
