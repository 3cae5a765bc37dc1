PREFIX ?= /usr/local
DESTDIR ?=
FUZZTIME ?= 10s
SUITES ?= bookworm trixie

COMMANDS := bgsub emdflow inpaint
SCRIPTS := .ci/run $(wildcard scripts/*.sh scripts/*/*.sh)
PURE_GO := ./pkg/pp ./internal/table $(filter-out %/av %/native,$(wildcard ./pkg/media/internal/*))

# Tools are built into .tools/ under their version, and stay out of go.mod.
GOLANGCI_LINT := .tools/v2.15.0/golangci-lint
NFPM := .tools/v2.48.0/nfpm

# Go derives the version from the checkout's tag or commit, if Git can read it.
STAMP = -buildvcs=$(shell git rev-parse HEAD >/dev/null 2>&1 && echo auto || echo false)

# Whatever compiles cgo runs under FIT, which selects the gocv that fits OpenCV.
FIT := scripts/gocv.sh
# Of OpenCV, the commands load only the modules that they call.
LINK := -extld=scripts/link.sh

.NOTPARALLEL:
.PHONY: build demo test test-race fuzz lint portable samples pictures install uninstall deb check-packages check-systems slurm-test clean help

build: ## build the commands into bin/ (the default)
	@scripts/deps.sh build
	$(FIT) go build $(STAMP) -ldflags=$(LINK) -o bin/ ./cmd/...

demo: build ## run the three commands, with the results in out/demo/
	@$(FIT) scripts/demo.sh out/demo

test: build ## run the tests
	@scripts/deps.sh tools
	$(FIT) go test ./...

test-race: ## run the tests under the race detector
	@scripts/deps.sh build tools
	$(FIT) go test -race -timeout 30m ./...

fuzz: ## run every fuzz target for FUZZTIME; the tests run only their seeds
	@scripts/deps.sh build
	@$(FIT) scripts/fuzz.sh $(FUZZTIME) ./...

lint: ## run go vet, golangci-lint and ShellCheck
	@scripts/deps.sh build lint
	@$(MAKE) -s $(GOLANGCI_LINT)
	$(FIT) go vet ./...
	$(FIT) $(GOLANGCI_LINT) run --allow-parallel-runners ./...
	shellcheck --external-sources --severity=warning $(SCRIPTS)

portable: ## check that pkg/pp and the file parsers work without cgo and compile for arm64
	CGO_ENABLED=0 go test $(PURE_GO)
	CGO_ENABLED=0 GOARCH=arm64 go vet $(PURE_GO)

# pkg/media encodes for speed; a slow second pass makes the clip smaller.
samples: ## draw samples/ again
	@scripts/deps.sh build tools
	$(FIT) go run ./internal/sample/write samples
	"$$(scripts/find-tool.sh ffmpeg)" -v error -y -i samples/parking-lot.mp4 -c:v libx264 -preset slow -crf 19 -threads 1 -movflags +faststart samples/small.mp4
	mv samples/small.mp4 samples/parking-lot.mp4

pictures: build ## make the pictures in docs/img/ again
	@scripts/deps.sh tools
	for script in scripts/pictures-*.sh; do $(FIT) bash $$script || exit; done

# Under sudo, install what the user built: root may have no Go, and would leave
# files of its own in bin/.
install: $(if $(SUDO_USER),,build) ## install the commands, man pages and completions under DESTDIR and PREFIX
	@scripts/install.sh install bin "$(DESTDIR)$(PREFIX)" $(COMMANDS)

uninstall: ## remove what install put there
	@scripts/install.sh uninstall bin "$(DESTDIR)$(PREFIX)" $(COMMANDS)

deb: ## build a Debian package into dist/
	@scripts/deps.sh build deb
	@$(MAKE) -s $(NFPM)
	$(FIT) go build $(STAMP) -trimpath -ldflags='-s -w $(LINK)' -o dist/bin/ $(COMMANDS:%=./cmd/%)
	@$(FIT) scripts/deb.sh $(NFPM) $(COMMANDS)

check-packages: deb ## try the .deb, go install and an import of pkg/pp outside the checkout
	@scripts/check-packages.sh

check-systems: ## run make demo and make test on a bare Debian of each of SUITES (needs root or sudo)
	@scripts/deps.sh chroot
	for suite in $(SUITES); do scripts/chroot.sh $$suite make demo test || exit; done

slurm-test: build ## run the job array on a one-node Slurm, stopping two tasks (needs root or sudo)
	@scripts/deps.sh tools slurm
	@scripts/slurm/one-node.sh scripts/slurm/test.sh

clean: ## remove bin/, dist/, out/demo/ and .tools/
	rm -rf bin dist out/demo .tools

help: ## list these targets
	@sed -n 's/^\([a-z-]*\):.*## /\1 /p' Makefile | while read -r name text; do printf '%-15s %s\n' "$$name" "$$text"; done

.tools/%/golangci-lint:
	@echo "Building golangci-lint $* into .tools/, which takes a few minutes the first time."
	GOBIN="$(CURDIR)/$(@D)" go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$*

.tools/%/nfpm:
	@echo "Building nfpm $* into .tools/."
	GOBIN="$(CURDIR)/$(@D)" go install github.com/goreleaser/nfpm/v2/cmd/nfpm@$*
