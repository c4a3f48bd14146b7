# Prometheus alert rules. They expect the daemon to be scraped as the job "saddle".
groups:
  - name: saddle
    rules:
      - alert: SaddleDown
        expr: up{job="saddle"} == 0
        for: 2m
        labels: {severity: critical}
        annotations: {summary: "Prometheus cannot read the daemon's metrics."}
      - alert: SaddleCannotWrite
        expr: saddle_storage_healthy == 0
        for: 1m
        labels: {severity: critical}
        annotations: {summary: "The daemon's disk is full or failing, so it refuses new jobs."}
      - alert: SaddleRequestsFailing
        expr: >
          sum without (status) (rate(saddle_http_requests_total{status="5xx"}[5m]))
          / sum without (status) (rate(saddle_http_requests_total[5m])) > 0.05
        for: 5m
        labels: {severity: warning}
        annotations: {summary: "Over 5% of requests end in a server error."}
      - alert: SaddleRequestsSlow
        expr: histogram_quantile(0.9, rate(saddle_http_request_seconds_bucket[10m])) > 2.5
        for: 10m
        labels: {severity: warning}
        annotations: {summary: "A tenth of requests take over 2.5 seconds."}
      - alert: SaddleQueueWaitsLong
        expr: histogram_quantile(0.9, rate(saddle_queue_wait_seconds_bucket[30m])) > 900
        for: 30m
        labels: {severity: warning}
        annotations: {summary: "A tenth of jobs wait over 15 minutes for a turn."}
      - alert: SaddleNumericalErrors
        expr: sum without (phase) (increase(saddle_solves_total{status="numerical_error"}[1h])) > 0
        labels: {severity: info}
        annotations: {summary: "A solve has ended in a numerical error within the last hour."}
      - alert: SaddleOwnerNearQuota
        expr: saddle_owner_stored_bytes / saddle_owner_stored_bytes_quota > 0.9
        for: 15m
        labels: {severity: info}
        annotations: {summary: "{{ $labels.owner }} has used over 90% of their storage quota."}
