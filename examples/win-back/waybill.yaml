# In this folder:
#   sqlite3 customers.db < customers.sql
#   export WAYBILL_VAULT_PASSPHRASE=… WAYBILL_SLACK_SIGNING_SECRET=…
#   waybill secret set ANTHROPIC_KEY && waybill secret set SLACK_TOKEN
#   waybill serve --config waybill.yaml
workflows: workflows
sqlConnections:
  crm: { path: customers.db, readOnly: true }
llmTiers:
  - { name: local, provider: openai, url: "http://127.0.0.1:11434/v1", model: llama3.2 }
  - { name: large, provider: anthropic, model: claude-sonnet-4-5, apiKey: "${{ secrets.ANTHROPIC_KEY }}" }
slackToken: ${{ secrets.SLACK_TOKEN }}
escalationChannel: "#operations"
smtpUrl: smtp://127.0.0.1:1025
mailFrom: Garden Care <hello@example.com>
