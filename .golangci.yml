version: "2"
linters:
  default: standard
  enable:
    - copyloopvar
    - errorlint
    - funlen
    - gocritic
    - intrange
    - misspell
    - nolintlint
    - revive
    - unconvert
    - usestdlibvars
  settings:
    errcheck:
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
    funlen:
      lines: 70
      statements: 50
    nolintlint:
      require-explanation: true
      require-specific: true
  exclusions:
    paths: [node_modules]
    rules:
      # Tables of cases and of commands are long, and still one job.
      - linters: [funlen]
        path: _test\.go
      - linters: [funlen]
        source: '(Commands|Troubles)\(\) \['
formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [github.com/slotscope/slotscope]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
run:
  allow-parallel-runners: true
