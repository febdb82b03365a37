# Works on the project that TREELEDGER_PROJECT names, once `treeledger run` has loaded its raw tables. See docs/tasks/dbt.md.
treeledger:
  target: working
  outputs:
    working:
      type: duckdb
      path: "{{ env_var('TREELEDGER_PROJECT') }}/.treeledger/working.duckdb"
      threads: 1
