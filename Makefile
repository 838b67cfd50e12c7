GOLANGCI_LINT_VERSION := v2.15.0
GOLANGCI_LINT := $(shell go env GOPATH)/bin/golangci-lint
APIDIFF_VERSION := v0.0.0-20261211212107-2c960c75c82f
APIDIFF := $(shell go env GOPATH)/bin/apidiff
RELEASED := 025cadd6f85f36b2eb89b5b9442e1f8f28cc0bc5
# The tests that need client libraries are a module of their own.
CLIENTS := engine/clustertest/clients
VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo dev)
RELEASE := -trimpath -tags site -ldflags '-s -w -X main.version=$(VERSION)'
PLATFORMS := linux-amd64 linux-arm64 darwin-amd64 darwin-arm64 windows-amd64
FUZZTIME ?= 20s

.PHONY: test valkey race lint build web dist bench bench-web fidelity fuzz pictures

# Many tests wait for real timeouts, so more run at once than there are cores. Two long packages start first.
test:
	go test -parallel 8 -timeout 14m ./web ./lessons ./...
	go -C $(CLIENTS) test -parallel 8 ./...

valkey:
	SLOTSCOPE_THOROUGH=1 go test -count 1 -p 1 -parallel 8 -timeout 20m ./engine/internal/node ./engine/server ./engine/lab \
	  -run 'Valkey|MatchRedis|MatchesRedis|EverySetting|RealSockets'

race:
	go test -race -parallel 4 ./engine/server ./engine/clustertest ./engine/admin ./engine/lab ./web
	go -C $(CLIENTS) test -race -parallel 4 ./...

lint: $(GOLANGCI_LINT) $(APIDIFF) web/node_modules
	go vet ./...
	GOOS=js GOARCH=wasm go vet ./wasm ./web/protocol ./lessons ./engine/lab ./engine/admin
	$(GOLANGCI_LINT) run
	cd $(CLIENTS) && go vet ./... && $(GOLANGCI_LINT) run
	.ci/apidiff $(APIDIFF) $(RELEASED)
	web/node_modules/.bin/biome ci
	web/node_modules/.bin/tsc -p web

build: web
	go build $(RELEASE) -o slotscope ./cmd/slotscope

web:
	sh web/build.sh web/dist

dist: web
	rm -rf dist
	set -e; for platform in $(PLATFORMS); do \
	  name=slotscope-$(VERSION)-$$platform; mkdir -p dist/$$name; cp -R README.md LICENSE docs dist/$$name; \
	  CGO_ENABLED=0 GOOS=$${platform%-*} GOARCH=$${platform#*-} go build $(RELEASE) -o dist/$$name/ ./cmd/slotscope; \
	  CGO_ENABLED=0 GOOS=$${platform%-*} GOARCH=$${platform#*-} .ci/notices ./cmd/slotscope >dist/$$name/NOTICES.txt; \
	  tar -C dist -czf dist/$$name.tar.gz $$name; rm -r dist/$$name; \
	done
	cp -R web/dist dist/slotscope-$(VERSION)-site
	cp LICENSE dist/slotscope-$(VERSION)-site
	GOOS=js GOARCH=wasm .ci/notices ./wasm >dist/slotscope-$(VERSION)-site/NOTICES.txt
	tar -C dist -czf dist/slotscope-$(VERSION)-site.tar.gz slotscope-$(VERSION)-site
	rm -r dist/slotscope-$(VERSION)-site

bench:
	go test ./engine/server -run '^$$' -bench Beside -benchtime 1x -timeout 30m
	go test -p 1 ./engine/lab ./engine/admin ./engine/clustertest ./tui ./cmd/slotscope -run '^$$' -bench . -skip Fidelity -timeout 30m

bench-web: web web/node_modules
	node web/test/bench.js

fidelity:
	go test ./engine/lab -run '^$$' -bench Fidelity -benchtime 1x -timeout 30m

fuzz:
	set -e; grep -r --include='*_test.go' -o '^func Fuzz[A-Za-z]*' . | while IFS=: read -r file func; do \
	  go test $$(dirname $$file) -run '^$$' -fuzz "^$${func#func }$$" -fuzztime $(FUZZTIME); \
	done

pictures: web web/node_modules
	go test ./tui -run Picture -update
	node web/test/picture.js docs/page.gif

web/node_modules: web/package-lock.json
	cd web && npm ci
	touch $@

$(GOLANGCI_LINT):
	go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(GOLANGCI_LINT_VERSION)

$(APIDIFF):
	go install golang.org/x/exp/cmd/apidiff@$(APIDIFF_VERSION)
