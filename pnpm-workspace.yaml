packages:
  - packages/*
  - examples
  - bench
  - compatibility
allowBuilds:
  esbuild: false
lockfileIncludeTarballUrl: false
shellEmulator: true
