packages:
  - packages/*
  - examples
  - bench
  - compatibility
allowBuilds:
  esbuild: false
  msgpackr-extract: false
lockfileIncludeTarballUrl: false
shellEmulator: true
