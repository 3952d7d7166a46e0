PREFIX ?= $(if $(filter 0,$(shell id -u)),/usr/local,$(HOME)/.local)
LINT_VERSION := v2.15.0

WINDOW_PACKAGES := gcc libc6-dev pkg-config libgl1-mesa-dev libgl1-mesa-dri libxcursor-dev libxrandr-dev \
	libxinerama-dev libxi-dev libxxf86vm-dev libxkbcommon-dev

.PHONY: run build commands docs test lint bench package install window-packages

run: build
	bin/benchdesk --example accounts

build: window-packages
	go build -o bin/ ./cmd/benchdesk

commands:
	CGO_ENABLED=0 go build -o bin/benchdesk-commands ./cmd/benchdesk

docs:
	CGO_ENABLED=0 go test ./cmd/benchdesk/internal/cli -count=1 -run TestReferenceTables -renew-docs

test: window-packages
	@scripts/need "the test of the real window" xvfb xauth xdotool || echo "Going on without that test."
	go test ./...

lint: window-packages
	@unformatted=$$(gofmt -l .); test -z "$$unformatted" || { echo "Not formatted: $$unformatted"; exit 1; }
	go build ./...
	go vet ./...
	CGO_ENABLED=0 go vet ./cmd/benchdesk
	go run github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION) run --allow-parallel-runners ./...

bench:
	@scripts/need "the peers" gretl python3-statsmodels libopenblas0-pthread time
	go run ./internal/dev/race

package: window-packages
	@scripts/need "the packages" gcc-mingw-w64-x86-64 zip dpkg-dev imagemagick
	scripts/package

install: build
	DESTDIR="$(DESTDIR)" scripts/install-files bin/benchdesk "$(PREFIX)"

window-packages:
	@command -v go >/dev/null || { echo "Go 1.26 or later is missing: see go.dev/dl"; exit 1; }
	@scripts/need "the window" $(WINDOW_PACKAGES)
