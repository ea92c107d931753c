# Build from the repository's root: docker build -f deploy/Dockerfile -t waybill .

# The full image has the compiler that SQLite needs where no prebuilt binary fits.
FROM node:20-bookworm AS build
WORKDIR /source
COPY . .
RUN npm run build
RUN rm -rf node_modules \
 && npx --yes pnpm@10.34.9 install --prod --frozen-lockfile --ignore-scripts --filter waybill \
 && npx --yes pnpm@10.34.9 rebuild better-sqlite3

FROM node:20-bookworm-slim
WORKDIR /opt/waybill
COPY --from=build /source/package.json ./
COPY --from=build /source/node_modules node_modules
COPY --from=build /source/bin bin
COPY --from=build /source/dist dist
RUN ln -s /opt/waybill/bin/waybill.js /usr/local/bin/waybill && install -d -o node -g node /data
ENV NODE_ENV=production WAYBILL_HOST=0.0.0.0 WAYBILL_PORT=4400 WAYBILL_DATA=/data
# The image's `node` user, by number so that Kubernetes can tell that it is not root.
USER 1000:1000
VOLUME /data
EXPOSE 4400
HEALTHCHECK --interval=5s --start-period=20s \
  CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.WAYBILL_PORT}/readyz`).then((r) => process.exit(r.ok ? 0 : 1))"]
ENTRYPOINT ["waybill"]
CMD ["serve"]
