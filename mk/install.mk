# Installing and packaging.

PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
UNITDIR ?= $(PREFIX)/lib/systemd/system
SYSCONFDIR ?= $(if $(filter /usr /usr/local,$(PREFIX)),/etc,$(PREFIX)/etc)
SHARE = $(DESTDIR)$(PREFIX)/share

.PHONY: install deb wheel

install: all ## honours PREFIX and DESTDIR
	install -D -t $(DESTDIR)$(PREFIX)/bin $(BUILD)/saddle $(BUILD)/saddled $(BUILD)/saddle-ampl $(MPI_PROGRAM)
	install -D -m 644 $(BUILD)/libsaddle.so $(DESTDIR)$(LIBDIR)/libsaddle.so.$(VERSION)
	ln -sf libsaddle.so.$(VERSION) $(DESTDIR)$(LIBDIR)/libsaddle.so.0
	ln -sf libsaddle.so.0 $(DESTDIR)$(LIBDIR)/libsaddle.so
	install -D -m 644 -t $(DESTDIR)$(PREFIX)/include solver/saddle.h
	install -d $(DESTDIR)$(LIBDIR)/pkgconfig $(DESTDIR)$(UNITDIR)
	sed 's|@PREFIX@|$(PREFIX)|; s|@LIBDIR@|$(LIBDIR)|; s|@VERSION@|$(VERSION)|' deploy/saddle.pc.in \
	    > $(DESTDIR)$(LIBDIR)/pkgconfig/saddle.pc
	sed 's|/usr/bin/|$(PREFIX)/bin/|; s|/etc/|$(SYSCONFDIR)/|' systemd/saddled.service > $(DESTDIR)$(UNITDIR)/saddled.service
	install -D -m 644 systemd/saddle.sysusers $(DESTDIR)$(PREFIX)/lib/sysusers.d/saddle.conf
	test -e $(DESTDIR)$(SYSCONFDIR)/saddle/saddled.conf || install -D -m 644 -t $(DESTDIR)$(SYSCONFDIR)/saddle deploy/saddled.conf
	install -D -m 644 -t $(SHARE)/man/man1 deploy/man/saddle.1 deploy/man/saddle-ampl.1
	install -D -m 644 -t $(SHARE)/man/man8 deploy/man/saddled.8
	install -D -m 644 deploy/saddle.bash $(SHARE)/bash-completion/completions/saddle
	install -D -m 644 -t $(SHARE)/saddle proto/saddle.proto deploy/monitoring/alerts.yml deploy/monitoring/grafana.json
	install -D -m 644 -t $(SHARE)/doc/saddle README.md $(wildcard docs/*.md docs/*.png) deploy/nginx.conf deploy/libraries.tsv
	if [ -z "$(DESTDIR)" ] && [ "$$(id -u)" = 0 ]; then ldconfig; fi

deb: ## build/saddle_*.deb
	@deploy/install-dependencies build package
	rm -rf $(BUILD)/package && mkdir -p $(BUILD)/package/saddle
	cp -r Makefile README.md client deploy docs engine migrations mk proto server solver systemd deploy/debian $(BUILD)/package/saddle
	cd $(BUILD)/package/saddle && env -u MAKEFLAGS -u MAKELEVEL -u BUILD dpkg-buildpackage --build=binary --no-sign
	cp $(BUILD)/package/saddle_*.deb $(BUILD)/

WHEEL_TOOLS := $(BUILD)/wheel-tools

$(WHEEL_TOOLS)/installed: deploy/wheel-requirements.txt
	@deploy/install-dependencies python
	python3 -m venv $(WHEEL_TOOLS)
	$(WHEEL_TOOLS)/bin/pip install --quiet --no-compile --disable-pip-version-check -r $<
	touch $@

# The wheel is built from the sdist, so that both are known to work.
wheel: $(WHEEL_TOOLS)/installed ## the Python package in build/wheel: an sdist, and a wheel that needs no compiler
	@deploy/install-dependencies library
	rm -rf $(BUILD)/wheel
	$(WHEEL_TOOLS)/bin/python -m build --outdir $(BUILD)/wheel/plain client/python
	PATH=$(abspath $(WHEEL_TOOLS))/bin:$$PATH auditwheel repair --wheel-dir $(BUILD)/wheel $(BUILD)/wheel/plain/*.whl
	mv $(BUILD)/wheel/plain/*.tar.gz $(BUILD)/wheel/ && rm -r $(BUILD)/wheel/plain
