sources:
  - name: published
    schema: inputs
    tables:
      - name: published_offers
        description: The offers of each month's latest published version.
