# Checks against other versions: of the modelling tools, and of Saddle itself.

.PHONY: compatibility conformance

# Each release has its commit here, and its description in tests/compatibility/releases/.
RELEASES := 0.1.0 0.2.0
COMMIT_0.1.0 := 0b2b5c7
COMMIT_0.2.0 := 1478999

$(BUILD)/releases/%/build/saddled:
	@deploy/install-dependencies build test releases
	mkdir -p $(BUILD)/releases/$*
	git archive $(COMMIT_$*) | tar -x -C $(BUILD)/releases/$*
	$(SUBMAKE) -s -C $(BUILD)/releases/$* BUILD=build MPICC= all

compatibility: $(RELEASES:%=$(BUILD)/releases/%/build/saddled) all $(VENV)/installed ## each release's programs and data, against this build
	SADDLE_BUILD=$(BUILD) $(PYTHON) -m pytest -n $(JOBS) tests/e2e/test_interface.py tests/compatibility

CONFORMANCE_TESTS := tests/conformance tests/e2e/test_python.py tests/e2e/test_python_client.py \
                     tests/e2e/test_plugin_conventions.py tests/e2e/test_local.py tests/e2e/test_live.py
SELECT_oldest := --ignore tests/conformance/test_cvxpy.py -k 'not cvxpy'
SELECT_oldest-cvxpy := --ignore tests/conformance/test_pulp.py --ignore tests/conformance/test_pyomo.py -k cvxpy

conformance: conformance-oldest conformance-oldest-cvxpy conformance-newest conformance-linopy-0.8.0 conformance-linopy-0.10.1 ## the tools' own tests, on old and new versions

# linopy's tests come only with its source. They run on every solver that it finds. Two are left out,
# which go by solvers' names: one looks up an option, and one expects that no conflict can be had.
# Its tests of updates list their solvers themselves, so there Saddle takes the place of HiGHS.
conformance-linopy-%: all
	@deploy/install-dependencies python
	python3 -m venv $(BUILD)/$@
	$(BUILD)/$@/bin/pip install --quiet --no-compile --disable-pip-version-check linopy==$* highspy pypsa pytest requests
	$(BUILD)/$@/bin/pip download --quiet --no-deps --no-binary linopy --dest $(BUILD)/$@ linopy==$*
	tar -x -f $(BUILD)/$@/linopy-$*.tar.gz -C $(BUILD)/$@ linopy-$*/test
	find $(BUILD)/$@/linopy-$*/test -name 'test_persistent_*.py' -exec sed -i \
	    's/"highs": (Highs.*/"saddle": (__import__("saddle.linopy").linopy.Saddle, dict()),/; s/"highs": False/"saddle": True/' {} +
	SADDLE_BUILD=$(BUILD) $(BUILD)/$@/bin/python -m pytest --disable-warnings tests/e2e/test_linopy.py
	cd $(BUILD)/$@ && SADDLE_URL=local SADDLE_LIBRARY=$(abspath $(BUILD))/libsaddle.so PYTHONPATH=$(CURDIR)/client/python \
	    bin/python -m pytest -q --disable-warnings -c /dev/null --rootdir . -p saddle.linopy \
	    -k 'saddle and not test_solver_time_limit_options and not test_infeasible_model' linopy-$*/test $(ARGS)

conformance-%: all
	@deploy/install-dependencies python
	python3 -m venv $(BUILD)/conformance/$*
	$(BUILD)/conformance/$*/bin/pip install --quiet --no-compile --disable-pip-version-check --upgrade -r tests/conformance/$*.txt
	SADDLE_BUILD=$(BUILD) $(BUILD)/conformance/$*/bin/python -m pytest --disable-warnings $(CONFORMANCE_TESTS) $(SELECT_$*) $(ARGS)
	SADDLE_BUILD=$(BUILD) SADDLE_URL=local $(BUILD)/conformance/$*/bin/python -m pytest --disable-warnings tests/conformance $(SELECT_$*) $(ARGS)
