create table products (
  sku text primary key,
  cents integer not null check (cents > 0)
);

create table orders (
  id integer generated always as identity primary key,
  customer text not null,
  items jsonb not null,
  cents integer not null
);

create index on orders (customer);
