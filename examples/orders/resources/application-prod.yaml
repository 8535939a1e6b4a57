# payments.url has no default: set PAYMENTS_URL.
database.location: data
