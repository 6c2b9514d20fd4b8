packages:
  - packages/*
  - examples
  - bench
allowBuilds:
  esbuild: false
lockfileIncludeTarballUrl: false
shellEmulator: true
