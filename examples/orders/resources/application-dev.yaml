database.location: memory://
sessions.secure-cookie: false
