/** Where a CLI calls Vertex AI, and where it trades its credentials for a token. */
export function vertexAddresses(configured: string | undefined, region = 'global'): string[] {
  const host = ['us', 'eu'].includes(region)
    ? `aiplatform.${region}.rep.googleapis.com`
    : `${region === 'global' ? '' : `${region}-`}aiplatform.googleapis.com`;
  return [configured || `https://${host}`, 'https://oauth2.googleapis.com'];
}
