# Swagger UI brings this package, whose install script only reports the install.
allowBuilds:
  '@scarf/scarf': false
