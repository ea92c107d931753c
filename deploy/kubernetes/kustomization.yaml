# kubectl create secret generic waybill --from-literal=WAYBILL_TOKEN=… --from-literal=WAYBILL_DATABASE_URL=postgres://…
# kubectl apply -k deploy/kubernetes
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [orchestrator.yaml, executor.yaml]
images:
  # Set newName to where you pushed the image built from deploy/Dockerfile.
  - { name: waybill, newName: waybill, newTag: 0.1.0 }
