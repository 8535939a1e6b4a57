insert into products (sku, cents) values ('haricot', 250), ('lentil', 180), ('chickpea', 320);
