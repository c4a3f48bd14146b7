# Each alert is quiet while all is well, and fires once it is not.
rule_files: [../../deploy/monitoring/alerts.yml]
tests:
  - interval: 1m
    input_series:
      - {series: 'up{job="saddle"}', values: 1+0x5 0+0x5}
    alert_rule_test:
      - {alertname: SaddleDown, eval_time: 5m}
      - alertname: SaddleDown
        eval_time: 10m
        exp_alerts:
          - exp_labels: {severity: critical, job: saddle}
            exp_annotations: {summary: "Prometheus cannot read the daemon's metrics."}
  - interval: 1m
    input_series:
      - {series: 'saddle_storage_healthy', values: 1+0x5 0+0x5}
    alert_rule_test:
      - {alertname: SaddleCannotWrite, eval_time: 5m}
      - alertname: SaddleCannotWrite
        eval_time: 10m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: "The daemon's disk is full or failing, so it refuses new jobs."}
  - interval: 1m
    input_series:
      - {series: 'saddle_http_requests_total{status="2xx"}', values: 0+100x30}
      - {series: 'saddle_http_requests_total{status="5xx"}', values: 0+1x10 11+20x20}
    alert_rule_test:
      - {alertname: SaddleRequestsFailing, eval_time: 10m}
      - alertname: SaddleRequestsFailing
        eval_time: 25m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "Over 5% of requests end in a server error."}
  - interval: 1m
    input_series:
      - {series: 'saddle_http_request_seconds_bucket{le="2.5"}', values: 0+10x20 200+0x40}
      - {series: 'saddle_http_request_seconds_bucket{le="10"}', values: 0+10x60}
      - {series: 'saddle_http_request_seconds_bucket{le="+Inf"}', values: 0+10x60}
    alert_rule_test:
      - {alertname: SaddleRequestsSlow, eval_time: 20m}
      - alertname: SaddleRequestsSlow
        eval_time: 50m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "A tenth of requests take over 2.5 seconds."}
  - interval: 1m
    input_series:
      - {series: 'saddle_queue_wait_seconds_bucket{le="900"}', values: 0+10x60 600+0x120}
      - {series: 'saddle_queue_wait_seconds_bucket{le="3600"}', values: 0+10x180}
      - {series: 'saddle_queue_wait_seconds_bucket{le="+Inf"}', values: 0+10x180}
    alert_rule_test:
      - {alertname: SaddleQueueWaitsLong, eval_time: 60m}
      - alertname: SaddleQueueWaitsLong
        eval_time: 150m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "A tenth of jobs wait over 15 minutes for a turn."}
  - interval: 1m
    input_series:
      - {series: 'saddle_solves_total{status="numerical_error",phase="barrier"}', values: 0+0x6 1+0x5}
      - {series: 'saddle_solves_total{status="optimal",phase="simplex"}', values: 0+5x11}
    alert_rule_test:
      - {alertname: SaddleNumericalErrors, eval_time: 5m}
      - alertname: SaddleNumericalErrors
        eval_time: 10m
        exp_alerts:
          - exp_labels: {severity: info, status: numerical_error}
            exp_annotations: {summary: "A solve has ended in a numerical error within the last hour."}
  - interval: 1m
    input_series:
      - {series: 'saddle_owner_stored_bytes{owner="grid"}', values: 50+0x20 95+0x20}
      - {series: 'saddle_owner_stored_bytes_quota{owner="grid"}', values: 100+0x41}
    alert_rule_test:
      - {alertname: SaddleOwnerNearQuota, eval_time: 20m}
      - alertname: SaddleOwnerNearQuota
        eval_time: 40m
        exp_alerts:
          - exp_labels: {severity: info, owner: grid}
            exp_annotations: {summary: "grid has used over 90% of their storage quota."}
