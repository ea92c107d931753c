packages:
  - protocol
  - packages/*
  - services/*
  - test

onlyBuiltDependencies:
  - better-sqlite3
  - esbuild
