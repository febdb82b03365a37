sources:
  - name: raw
    schema: raw
    tables:
      - name: fetched_files
        description: The files in the manifest of `treeledger fetch`.
        columns:
          - &file {name: file, data_type: varchar, description: Path relative to the project folder.}
          - &layer {name: layer, data_type: varchar, description: "Its name in `[fetch] layers`, or `forms`."}
          - &source {name: source, data_type: varchar, description: The data set or service.}
          - &source_id {name: source_id, data_type: varchar, description: "The source's name for the scene, tile or file."}
          - &address {name: address, data_type: varchar, description: "Where it was read, without any token."}
          - &licence {name: licence, data_type: varchar, description: Terms of use.}
          - &credit {name: credit, data_type: varchar, description: The line that credits the source.}
          - &sha256 {name: sha256, data_type: varchar, description: SHA-256 of the file as it was stored.}
          - &size_bytes {name: size_bytes, data_type: bigint, description: "Its size, in bytes."}
          - &fetched_on {name: fetched_on, data_type: date, description: Day on which it was stored.}

models:
  - name: data_sources
    description: Where each fetched file came from, and on what terms, one row each.
    config:
      contract: {enforced: true}
      meta: {graph_group: audit, empty_without: [raw.fetched_files]}
    data_tests:
      - grain: {arguments: {columns: [file]}}
    columns:
      - *file
      - *layer
      - *source
      - *source_id
      - *address
      - *licence
      - *credit
      - *sha256
      - *size_bytes
      - *fetched_on
      - {name: is_unchanged, data_type: boolean, description: Whether the run read the file as it was fetched; NULL if the run had no use for it.}
