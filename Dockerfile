FROM node:22-bookworm-slim AS base
WORKDIR /app
COPY package.json package-lock.json .npmrc ./

FROM base AS build
RUN npm ci --ignore-scripts --no-audit --no-fund
COPY . .
RUN npm run build

FROM base AS dependencies
RUN npm ci --omit=dev --ignore-scripts --no-audit --no-fund

FROM base
COPY --from=dependencies /app/node_modules node_modules
COPY --from=build /app/dist dist
# Without DATABASE_URL the embedded Postgres keeps its data in /data: mount a volume there.
RUN ln -s /app/dist/apps/cli/src/main.js /usr/local/bin/trimtab \
  && install -d -o node -g node -m 700 /data
ENV NODE_ENV=production HOST=0.0.0.0 PORT=3000 TRIMTAB_DATA_DIR=/data
USER node
EXPOSE 3000
HEALTHCHECK --interval=15s --timeout=30s --start-period=60s CMD ["trimtab", "health"]
ENTRYPOINT ["trimtab"]
CMD ["serve"]
