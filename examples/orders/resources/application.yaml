haricot.profiles.active: dev

server:
  host: 127.0.0.1
  port: 3000
  web-root: public

sessions:
  limit: 10000
  idle-minutes: 30
  secure-cookie: true
